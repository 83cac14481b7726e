PRODUCT = "Survival Workbench"
VERSION = "1.0.0"
