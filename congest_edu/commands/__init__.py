"""One module for each `congest-edu` command. Each imports its heavy parts only when it runs."""
