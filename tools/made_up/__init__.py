"""Random banks as their exports, and accidents to those. The tests and the benchmarks of the checks use them."""
