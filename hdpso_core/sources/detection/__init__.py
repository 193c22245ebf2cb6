"""Working out how rows of cells are laid out, or which layouts they could have."""
