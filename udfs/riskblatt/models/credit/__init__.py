"""The credit portfolio simulation. docs/credit-model.md describes its steps."""
