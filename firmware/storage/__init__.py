"""What the node keeps on flash or a card: its state, its events and its log."""
