"""Pure numpy and scipy, one subpackage per paper. Nothing here knows about cells."""
