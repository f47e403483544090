"""What headers and names mean, in many languages. Nothing here knows of tables."""
