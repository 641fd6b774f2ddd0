"""Methods that find the kit with the least tactical cost, or bound that cost."""
