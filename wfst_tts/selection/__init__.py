"""TargetCosts, clusters, the unit transducer and the search through it."""
