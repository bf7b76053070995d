"""How the ISO sets its fees, and the LP that says whether it could earn more."""
