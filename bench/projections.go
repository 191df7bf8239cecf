package main

func projections(l *lab) (*table, error) { return newTable(1, "x"), nil }
