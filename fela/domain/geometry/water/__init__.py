"""Free water and pore water are placed on a layout here."""
