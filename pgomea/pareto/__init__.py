"""The best compromises between several criteria."""
