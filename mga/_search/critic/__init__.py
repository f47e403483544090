"""Small learned networks that correct the beam searches' guides."""
