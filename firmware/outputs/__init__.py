"""What the node drives: the relays and the balancer's switches."""
