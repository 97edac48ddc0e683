"""Page 10: the ledger of the paper's statements, and a box for a formula of one's own."""
