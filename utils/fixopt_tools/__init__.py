"""What utils/difftest and utils/bench share."""
