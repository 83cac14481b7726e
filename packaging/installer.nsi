; The Windows installer: for one user, with no administrator rights. Compile it through build_installer.py.
; /S installs silently, and /D=folder (last, unquoted) chooses the folder. A refusal ends with status 2.
Unicode true
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma
AllowSkipFiles off

!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh
!include x64.nsh

!define PRODUCT "Survival Workbench"
!define WINDOWED "SurvivalWorkbench.exe"
!define CONSOLE "survival-workbench.exe"
!define UNINSTALLER "Uninstall Survival Workbench.exe"
!define LIBRARIES "_internal"
!define FILE_TYPE "SurvivalWorkbench.Project"
!define CLASSES "Software\Classes"
!define APPS_ENTRY "Software\Microsoft\Windows\CurrentVersion\Uninstall\SurvivalWorkbench"
!define OLDEST_BUILD 17763 ; Windows 10 version 1809, the oldest that Qt supports
!define OLDEST_ARM_BUILD 22000 ; Windows 11, the first to run x64 programs on ARM

Name "${PRODUCT}"
OutFile "${INSTALLER}"
InstallDir "$LOCALAPPDATA\Programs\${PRODUCT}"
InstallDirRegKey HKCU "${APPS_ENTRY}" "InstallLocation"
BrandingText "${PRODUCT} ${VERSION}"

VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName "${PRODUCT}"
VIAddVersionKey ProductVersion "${VERSION}"
VIAddVersionKey FileDescription "${PRODUCT} setup"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey LegalCopyright ""

!define MUI_ICON "icon.ico"
!define MUI_UNICON "icon.ico"
!define MUI_DIRECTORYPAGE_TEXT_TOP "${PRODUCT} will be installed for you alone, in the folder below. It needs no \
    administrator rights and no network. An earlier version is replaced, and your projects are kept."
!define MUI_PAGE_CUSTOMFUNCTION_LEAVE CheckFolder
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!define MUI_FINISHPAGE_RUN "$INSTDIR\${WINDOWED}"
!insertmacro MUI_PAGE_FINISH
!define MUI_UNCONFIRMPAGE_TEXT_TOP "${PRODUCT} will be removed. Your projects and reports are kept."
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; In a page's function Abort stays on the page, and elsewhere it ends the run with status 2.
!macro Refuse text
    MessageBox MB_OK|MB_ICONSTOP "${text}" /SD IDOK
    Abort
!macroend

; Windows does not let a running program be opened for writing. Closing it is left to the user, who may want to save.
!macro WaitUntilClosed program
    ${DoWhile} ${FileExists} "${program}"
        ClearErrors
        FileOpen $0 "${program}" a
        ${IfNot} ${Errors}
            FileClose $0
            ${Break}
        ${EndIf}
        ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "${PRODUCT} is running. Save your work, close \
            it, and press Retry." /SD IDCANCEL IDCANCEL`
            Abort "Nothing was changed."
        ${EndIf}
    ${Loop}
!macroend

!macro WaitUntilBothClosed folder
    !insertmacro WaitUntilClosed "${folder}\${WINDOWED}"
    !insertmacro WaitUntilClosed "${folder}\${CONSOLE}"
!macroend

!macro AnnounceFileTypes
    System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)" ; SHCNE_ASSOCCHANGED
!macroend

; The installer itself is a 32-bit program, so that every Windows can start it and be told.
Function .onInit
    ${IfNot} ${RunningX64}
        !insertmacro Refuse "${PRODUCT} needs 64-bit Windows, and this computer has 32-bit Windows. Nothing was \
            installed."
    ${EndIf}
    ${IfNot} ${AtLeastWin10}
    ${OrIfNot} ${AtLeastBuild} ${OLDEST_BUILD}
        !insertmacro Refuse "${PRODUCT} needs Windows 10 (version 1809 or later) or Windows 11, and this computer \
            has an older Windows. Nothing was installed."
    ${EndIf}
    ${If} ${IsNativeARM64}
    ${AndIfNot} ${AtLeastBuild} ${OLDEST_ARM_BUILD}
        !insertmacro Refuse "On a computer with an ARM processor, ${PRODUCT} needs Windows 11. Nothing was installed."
    ${EndIf}
FunctionEnd

Function CheckFolder
    ${IfNot} ${FileExists} "$INSTDIR\${WINDOWED}"
    ${AndIfNot} ${FileExists} "$INSTDIR\${UNINSTALLER}"
        ${If} ${FileExists} "$INSTDIR\${LIBRARIES}"
        ${OrIf} ${FileExists} "$INSTDIR\README.txt"
        ${OrIf} ${FileExists} "$INSTDIR\THIRD-PARTY-NOTICES.txt"
            !insertmacro Refuse "Installing in $INSTDIR would replace files that are not ${PRODUCT}'s. Choose \
                another folder."
        ${EndIf}
    ${EndIf}
    CreateDirectory "$INSTDIR"
    ClearErrors
    GetTempFileName $0 "$INSTDIR"
    ${If} ${Errors}
        !insertmacro Refuse "You may not write to $INSTDIR. Choose a folder of your own."
    ${EndIf}
    Delete $0
FunctionEnd

; Libraries of two versions must never meet.
Function RemoveEarlierVersion
    DetailPrint "Looking for an earlier version"
    !insertmacro WaitUntilBothClosed "$INSTDIR"
    ReadRegStr $1 HKCU "${APPS_ENTRY}" "InstallLocation"
    ${If} $1 != ""
    ${AndIf} ${FileExists} "$1\${UNINSTALLER}"
        !insertmacro WaitUntilBothClosed "$1"
        DetailPrint "Removing the earlier version"
        ExecWait '"$1\${UNINSTALLER}" /S _?=$1' ; with _?= it runs where it is, and so can be waited for
        Delete "$1\${UNINSTALLER}"
        RMDir "$1"
    ${EndIf}
    ; This comes first, to mark the folder as ours if the installation is cut short.
    SetOutPath "$INSTDIR"
    WriteUninstaller "$INSTDIR\${UNINSTALLER}"
    RMDir /r "$INSTDIR\${LIBRARIES}" ; those of an unpacked zip, which has no uninstaller
    ${If} ${FileExists} "$INSTDIR\${LIBRARIES}"
        !insertmacro Refuse "Another program is holding files of the earlier version. Restart the computer, and \
            run this installer again."
    ${EndIf}
FunctionEnd

Section
    Call CheckFolder ; a silent run has no pages
    Call RemoveEarlierVersion
    File /r "${FILES}"
    CreateShortcut "$SMPROGRAMS\${PRODUCT}.lnk" "$INSTDIR\${WINDOWED}"

    ReadRegStr $0 HKCU "${CLASSES}\.swb" ""
    ${If} $0 != "${FILE_TYPE}"
        WriteRegStr HKCU "${APPS_ENTRY}" "EarlierFileType" $0
    ${EndIf}
    WriteRegStr HKCU "${CLASSES}\.swb" "" "${FILE_TYPE}"
    WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}" "" "${PRODUCT} project"
    WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}\DefaultIcon" "" "$INSTDIR\${WINDOWED},0"
    WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}\shell\open\command" "" '"$INSTDIR\${WINDOWED}" "%1"'
    !insertmacro AnnounceFileTypes

    WriteRegStr HKCU "${APPS_ENTRY}" "DisplayName" "${PRODUCT}"
    WriteRegStr HKCU "${APPS_ENTRY}" "DisplayVersion" "${VERSION}"
    WriteRegStr HKCU "${APPS_ENTRY}" "DisplayIcon" "$INSTDIR\${WINDOWED},0"
    WriteRegStr HKCU "${APPS_ENTRY}" "InstallLocation" "$INSTDIR"
    WriteRegStr HKCU "${APPS_ENTRY}" "UninstallString" '"$INSTDIR\${UNINSTALLER}"'
    WriteRegStr HKCU "${APPS_ENTRY}" "QuietUninstallString" '"$INSTDIR\${UNINSTALLER}" /S'
    WriteRegDWORD HKCU "${APPS_ENTRY}" "EstimatedSize" ${KILOBYTES}
    WriteRegDWORD HKCU "${APPS_ENTRY}" "NoModify" 1
    WriteRegDWORD HKCU "${APPS_ENTRY}" "NoRepair" 1
SectionEnd

Section Uninstall
    !insertmacro WaitUntilBothClosed "$INSTDIR"
    !include "${REMOVAL}"
    Delete "$INSTDIR\${UNINSTALLER}"
    RMDir "$INSTDIR"

    ; A copy of this folder has an uninstaller too, which must not unregister the installed one.
    ReadRegStr $0 HKCU "${APPS_ENTRY}" "InstallLocation"
    ${If} $0 != $INSTDIR
    ${AndIf} ${FileExists} "$0\${WINDOWED}"
        Return
    ${EndIf}
    Delete "$SMPROGRAMS\${PRODUCT}.lnk"
    ReadRegStr $0 HKCU "${CLASSES}\.swb" ""
    ${If} $0 == "${FILE_TYPE}"
        ReadRegStr $0 HKCU "${APPS_ENTRY}" "EarlierFileType"
        ${If} $0 == ""
            DeleteRegValue HKCU "${CLASSES}\.swb" ""
            DeleteRegKey /ifempty HKCU "${CLASSES}\.swb"
        ${Else}
            WriteRegStr HKCU "${CLASSES}\.swb" "" $0
        ${EndIf}
    ${EndIf}
    DeleteRegKey HKCU "${CLASSES}\${FILE_TYPE}"
    DeleteRegKey HKCU "${APPS_ENTRY}"
    !insertmacro AnnounceFileTypes
SectionEnd
