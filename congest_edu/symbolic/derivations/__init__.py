"""The derivations, one subject to a module. `congest_edu.symbolic` exports them."""
