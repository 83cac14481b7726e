"""What every step shares: the contract, the results, and the words for them."""
