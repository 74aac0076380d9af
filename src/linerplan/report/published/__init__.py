"""A weekly plan as dated voyages, in the forms in which carriers publish them."""
