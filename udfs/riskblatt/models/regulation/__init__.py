"""What today's law prescribes: CRR3 and the supervisory rate shocks."""
