"""What is said both before Qt has loaded and in the window."""

ONE_AT_A_TIME = "One file can be open at a time. Open or drop a single spreadsheet or project."
