"""A synthetic hospital, for `xlmss new --example`. Every name and figure in it is made up."""
