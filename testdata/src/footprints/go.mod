module example.com/footprints

go 1.24
