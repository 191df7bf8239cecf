package main

import (
	"bytes"
	_ "embed"
	"html/template"
	"math"
	"os"
)

//go:embed chart.svg
var chartText string

// A bar is the two speed-ups of a workload.
type bar struct {
	Name         string
	Ours, Manual float64
}

func drawChart(file string, cores int, bars []bar) error {
	const left, width, top, row = 130, 540, 58, 30
	most := 1.0
	for _, b := range bars {
		most = math.Ceil(max(most, b.Ours, b.Manual))
	}
	chart, err := template.New("").Funcs(template.FuncMap{
		"length": func(speedUp float64) int { return int(speedUp / most * width) },
		"y":      func(i int) int { return top + i*row },
		"add":    func(a, b int) int { return a + b },
		"ratio":  ratio,
	}).Parse(chartText)
	if err != nil {
		return err
	}
	var svg bytes.Buffer
	if err := chart.Execute(&svg, struct {
		Cores, Left int
		Bars        []bar
	}{cores, left, bars}); err != nil {
		return err
	}
	return os.WriteFile(file, svg.Bytes(), 0o666)
}
