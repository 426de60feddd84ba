"""Real firms in the model: matching them, pricing them, and the losses of a portfolio of them."""
