"""What the program tells its user: the one kind of message, its collection, and its wording in each language."""
