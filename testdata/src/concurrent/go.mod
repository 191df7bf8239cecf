module example.com/concurrent

go 1.24
