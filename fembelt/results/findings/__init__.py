"""The one account of a drive. Checks, warnings, the error of a job and all advice are its findings."""
