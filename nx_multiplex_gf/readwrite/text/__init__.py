"""What the text formats share: decoding, splitting, and the meaning of cells."""
