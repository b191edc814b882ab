"""The model of many games at once, whose variables are the parts of one rule."""
