"""A drive with its belt as an elastic string: `fembelt.estimate`, and the reference for thin flat belts."""
