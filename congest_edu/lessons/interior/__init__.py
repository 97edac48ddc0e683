"""Lesson 3: the optimality conditions, the linear system, prices, and when every route is used."""
