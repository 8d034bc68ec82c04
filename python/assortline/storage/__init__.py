"""Files that assortline writes: atomically, as tables or as versioned documents."""
