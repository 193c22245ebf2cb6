"""How adoption spreads: the models, their plain versions, and the kernels tested against those."""
