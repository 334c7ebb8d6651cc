"""The Excel add-in and the LibreOffice macros as text, and the build of riskblatt.xlam."""
