package effects

var processRows = []row{
	{"os.File.", "Write WriteString", entry{cost: long, sink: true}},
	{"os.", "Exit", entry{noReturn: true}},
	{"runtime.", "Goexit", entry{noReturn: true}},
	{"log.", "Fatal Fatalf Fatalln Panic Panicf Panicln", entry{noReturn: true}},
	{"log.Logger.", "Fatal Fatalf Fatalln Panic Panicf Panicln", entry{noReturn: true}},
}
