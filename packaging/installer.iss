; A per-user installer for Inno Setup 6.3 or later. It needs no administrator rights.
#define Folder AddBackslash(SourcePath) + "..\dist\survival-workbench"
#define Version GetStringFileInfo(Folder + "\SurvivalWorkbench.exe", "ProductVersion")

[Setup]
AppId=SurvivalWorkbench
AppName=Survival Workbench
AppVersion={#Version}
DefaultDirName={autopf}\Survival Workbench
PrivilegesRequired=lowest
DisableProgramGroupPage=yes
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
ChangesAssociations=yes
SetupIconFile=icon.ico
UninstallDisplayIcon={app}\SurvivalWorkbench.exe
OutputDir=..\dist
OutputBaseFilename=survival-workbench-{#Version}-setup
SolidCompression=yes
WizardStyle=modern

[InstallDelete]
; An upgrade must not mix its libraries with an older version's.
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "{#Folder}\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\Survival Workbench"; Filename: "{app}\SurvivalWorkbench.exe"

[Registry]
Root: HKCU; Subkey: "Software\Classes\.swb"; ValueType: string; ValueData: "SurvivalWorkbench.Project"; Flags: uninsdeletevalue
Root: HKCU; Subkey: "Software\Classes\SurvivalWorkbench.Project"; ValueType: string; ValueData: "Survival Workbench project"; Flags: uninsdeletekey
Root: HKCU; Subkey: "Software\Classes\SurvivalWorkbench.Project\shell\open\command"; ValueType: string; ValueData: """{app}\SurvivalWorkbench.exe"" ""%1"""

[Run]
Filename: "{app}\SurvivalWorkbench.exe"; Description: "Open Survival Workbench"; Flags: postinstall nowait skipifsilent
