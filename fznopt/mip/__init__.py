"""A MIP solver inside MiniZinc as a FlatZinc executable, whose answers to an integer model are exact."""
