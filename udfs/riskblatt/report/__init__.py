"""`riskblatt report`: the template risikobericht.xlsx, filled from exports and calculated."""
