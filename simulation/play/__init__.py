"""Playing a game: the Mesa model, its coordinators, and the certificate."""
