package gen

// A template that starts with a version, as in "1.22 …", is used only from that one on.

var ints = []string{
	"$i", "$i", "$i*7 + 1", "$k", "$n - $i", "$xs[$i]", "$b[$i]", "$b[$i+1]", "$c[2*$i]", "$b[$idx[$i]]", "$a[$i]",
	"($E + $E)", "($E ^ $E)", "$items[$i].y", "$items[$i].x", "$ptrs[$i].y", "$rows[$i][1]", "$m[$i]", "(*$p)", "len($b)",
	"$items[$n-$i].id", "$items[$i].tags[0]", "$V", "$V", "int($raw[$i])", "len($strs[$i])", "1.21 min($E, $E)", "$boxed[$i].(int)",
}

var heavies = []string{
	"heavy($E)", "heavy($E)", "heavy($E)", "heavy($E + $i)", "heavy($i)", "lib.Mix($E)", "heavy(heavy($E))", "(heavy($E) + lib.Mix($E))",
	"total($b[$i:$i+3])", "total($rows[$i])", "$op.apply($E)", "$fn($E)", "$items[$i].weight()", "depth($E & 31)",
	"int(wave($F) * 1000)", "lib.Apply(heavy, $E)", "heavy(len(fmt.Sprint($E, $i)))", "(square{$k}).apply($E)",
	"1.18 twice(heavy, $E)", "1.18 applied(square{1}, $E)", "func() int { return heavy($E) }()", "heavy(lib.Hold($b).Get($i))",
}

var floats = []string{
	"float64($i)", "$fs[$i]", "float64($E&1023) * 0.1", "float64($i)*1.1 + 0.3", "$fs[$i]*$fs[$i] + 0.7", "1 / float64($i+7)",
}

var conditions = []string{
	"$i%3 == 1", "$V%4 == 0", "$V > 500", "$flag", "!$flag", "$E%2 == 0", "$i > 5", "$i%2 == 0 && $V%3 != 0", "$i == 4 || $V < 300",
}

// rarely holds conditions for leaving.
var rarely = []string{
	"$i == 11", "$V%13 == 4", "$V%13 == 4", "$V > 930", "$i > 8 && $V%3 == 0", "$flag && $i == 6", "$b[$i]%17 == 2", "$sum > 4000", "len($list) > 6",
}

// work makes a value from the iteration's inputs.
var work = []string{
	"$t := $H",
	"$t := $H",
	"$t := $H",
	"$t := $H + $E",
	"var $t int\nif $C {\n$t = $H\n} else {\n$t = $E\n}",
	"$t := 0\nfor $j := 0; $j < $k; $j++ {\n$t += heavy($b[$i+$j])\n}",
	"$t := 1\nfor $j := 0; $j < $i; $j++ {\nif $t += heavy($c[$j]); $t > 3000 {\nbreak\n}\n}",
	"$t, $u := checked($E)\nif $u != nil {\n$R\n}",
	"$t, $u := checked($E)\nif $u != nil {\n$errs = append($errs, $u)\n$X\n}",
	"$t := 0\nswitch $u := $H; {\ncase $u < 300:\n$t = 1\nfallthrough\ncase $u < 400:\n$t += $u\ncase $u%2 == 0:\nbreak\ndefault:\n$t = $H\n}",
	"$u := func(v int) int { return heavy(v + $E) }\n$t := $u(1) + $u(2)",
	"$t := $E\n$u := func() { $t = heavy($t) }\n$u()\n$u()",
	"$u := []int{$E, $E, 3}\n$u[1] += $H\n$t := total($u)",
	"$u := map[int]int{1: $E}\n$u[$i&1] += $H\n$t := $u[1]",
	"$u := &item{x: $E}\n$u.bump($H)\n$t := $u.x",
	"$u := $items[$i]\n$u.x++\n$t := $u.weight()",
	"$u := append([]int(nil), $b[$i:$i+5]...)\nsort.Ints($u)\n$t := total($u)",
	"var $u strings.Builder\nfmt.Fprint(&$u, $H, $i)\n$t := heavy($u.Len())",
	"$t := 0\nswitch $u := $boxed[$i].(type) {\ncase int:\n$t = heavy($u)\ncase string:\n$t = len($u)\n}",
	"$t := heavy($rng.Intn(1000))",
	"$u := $rng.Float64()\n$t := int(1000 * wave($u))",
	"$u, $v := os.ReadFile($files[$i&3])\n$t := heavy(len($u))\nif $v != nil {\n$t = -1\n}",
	"$t := 100 / ($H%19 - 3)",
	"$t := $tmp[$H%41/10]",
	"if $i >= 9 && $H >= 0 {\n$X\n}\n$t := endless($i)",
}

// stores write to a place of the iteration's own, unless the world or another statement spoils that.
var stores = []string{
	"$a[$i] = $V",
	"$a[$i] = $V",
	"$a[$i] += $V",
	"$c[$i] = $V",
	"$xs[$i] ^= $V",
	"$a[2*$i], $a[2*$i+1] = $V, $E",
	"$a[$n-$i] = $V",
	"for $j := 0; $j < $k; $j++ {\n$a[$i*$k+$j] = heavy($j + $E)\n}",
	"for $j := 0; $j < 3; $j++ {\n$a[$j*$n+$i] += heavy($j + $E)\n}",
	"for $j := $k - 1; $j >= 0; $j-- {\n$a[$i*4+$j] = heavy($b[$i*4+$j])\n}",
	"fill($a[$i*$k:], $k, $E)",
	"lib.Stripe($a, $i, $n, $k, $E)",
	"copy($a[3*$i:3*$i+3], []int{$V, 1, 2, 3})",
	"$u := $a[4*$i : 4*$i+4]\n$u[0] = $V\nsort.Ints($u)",
	"$rows[$i][2] = $V",
	"for $j := range $rows[$i] {\n$rows[$i][$j] += heavy($j + $E)\n}",
	"for $j := 0; $j < $k; $j++ {\n$rows[$i][$j] = heavy($rows[$i][0] + $j)\n}",
	"$rows[$i] = append($rows[$i], $V)",
	"$items[$i].x = $V",
	"$items[$i].pair[$i&1] = $V",
	"$items[$i].tags[1] = $V",
	"$ptrs[$i].x += $V",
	"$ptrs[$i].bump($V)",
	"$a[$idx[$i]] = $V",
	"for $j := $starts[$i]; $j < $starts[$i+1]; $j++ {\n$a[$j] += heavy($j + $i)\n}",
	"$fs[$i] = wave($F)*1.1 + float64($V)",
	"$fs[$i] += float64($V) * 0.3",
	"$strs[$i] = strconv.Itoa($V)",
	"binary.LittleEndian.PutUint32($raw[4*$i:], uint32($V))",
	"$a[$at] = $V\n$at += 2",
	"for $j := 0; $j < $k; $j++ {\n$a[$at] = heavy($j + $E)\n$at++\n}",
	"$arr[$i] = $V",
	"$u := &$a[$i]\n*$u += $V",
	"same($a)[$i] = $V",
	"lib.Hold($a).Set($i, $V)",
	"1.18 put($a, $i, $V)",
}

// ordered statements use something that all iterations share.
var ordered = []string{
	"$sum += $V",
	"$sum = ($sum*31 + $V) % 100003",
	"$fsum += wave($F) + float64($V)",
	"$fsum += float64($V) * 0.1",
	"$u := wave($F) * 1.3\n$fsum += $u",
	"$fsum = $fsum*0.9 + float64($V)",
	"if $u := $V; $u%50 > $best {\n$best, $last = $u%50, $i\n}",
	"$last = $V",
	"$list = append($list, $V)",
	"$seen[$V%5] += $i",
	"$m[$i] = $V",
	"delete($m, $V%24)",
	"$text += strconv.Itoa($V)",
	"fmt.Println($i, $V)",
	"fmt.Println(\"at\", $i)",
	"fmt.Println($V, $boxed[$i])",
	"fmt.Fprintf($out, \"%d,\", $V)",
	"fmt.Fprintln($sink, $V)",
	"log.Print($V)",
	"println($V)",
	"$digest.Write([]byte{byte($V)})",
	"*$p += $V",
	"$c[$V&7]++",
	"$count++",
	"$sum++",
	"$cell.x, $cell.y = $cell.y, $V",
	"$u := $V\n$funcs = append($funcs, func() int { return $u + $i })",
	"$u := $V\n$refs = append($refs, &$u)",
	"$kept = append($kept, []int{$i, $V})",
	"os.WriteFile($files[$i%3], make([]byte, $V&31), 0o644)",
	"1.18 add(&$fsum, float64($V)*0.7)",
	"1.18 $u := stack[int]{$list}\n$u.push($V)\n$list = $u.held",
}

// scratch is reset before it is read.
var scratch = []string{
	"$buf = $buf[:0]\nfor $j := 0; $j <= $i%4; $j++ {\n$buf = append($buf, $j+$E)\n}\n$t := total($buf)",
	"$buf = append($buf[:0], $E, $i)\n$t := total($buf)",
	"for $j := range $tmp {\n$tmp[$j] = $j + $E\n}\n$t := total($tmp)",
	"copy($tmp, $b[$i:$i+4])\n$tmp[1]++\n$t := total($tmp)",
	"fill($tmp, len($tmp), $E)\n$t := total($tmp)",
	"fill($tmp, $k+1, $E)\n$t := total($tmp)",
	"1.21 clear($tmp)\n$tmp[$i&3] = $E\n$t := total($tmp)",
	"1.21 clear($seen)\n$seen[$i&3] = $H\n$t := heavy($seen[1] + len($seen))",
	"for $j := range $seen {\ndelete($seen, $j)\n}\n$seen[$i&1] = $H\n$t := heavy($seen[0])",
	"$last = $E\n$t := heavy($last)",
	"$cell = item{x: $E}\n$cell.bump($H)\n$t := $cell.weight()",
	"$arr = [64]int{}\n$arr[$i&7] = $E\n$t := total($arr[:8])",
	"$line.Reset()\nfmt.Fprint(&$line, $H)\n$t := heavy($line.Len())",
	"$digest.Reset()\n$digest.Write([]byte{byte($H)})\n$t := heavy(int($digest.Sum32() & 255))",
}

// hazards make near misses.
var hazards = []string{
	// A neighbour's place.
	"$a[$i] = heavy($a[$i+1])",
	"$a[$i+1] = heavy($a[$i])",
	"$a[$i/2] += $V",
	"$a[$i] = heavy($a[5] + $i)",
	"$a[2*$i] = heavy($a[$i])",
	"$a[$i] = heavy($a[$n-$i])",
	"$a[uint8($i*64)%200] += $V",
	"$a[$i], $a[$i+3] = $a[$i+3], $V",
	"for $j := 0; $j <= $k; $j++ {\n$a[$i*$k+$j] += heavy($a[$i*$k+$j])\n}",
	"fill($a[2*$i:], 3, $E)",
	"lib.Stripe($a, $i, $k, 3, $E)",
	"$u := $a[$i : $i+1]\n$u = append($u, $V)\n$u[0]++",
	"$u := $a[$i : $i+1]\n$u[:2][1] = heavy($u[0])",
	"$t := total($a[:$i+2])\n$a[$i] = $t",
	"$u := $items[$i+1]\n$items[$i].x = $u.weight()",
	"$rows[$i+1][0] = total($rows[$i])",
	"$rows[$i] = $rows[$i/2]\n$rows[$i][0] += $V",
	"$idx[$i+1] = $V % 8\n$a[$idx[$i]] += $H",
	"if $u := $ptrs[$i].next; $u != nil {\n$u.x = $ptrs[$i].weight()\n}",
	"$u := $a\nif $i%4 == 0 {\n$u = $a[1:]\n}\n$u[$i] = heavy($u[$i])",
	"$a[$at] += $V\nif $C {\n$at++\n}",
	"$t := heavy($m[$i])\n$m[$i+1] = $t",

	// Work that needs the iteration before.
	"$sum = heavy($sum + $E)",
	"$t := heavy($last)\n$last = $i",
	"$t := heavy(len($list))\n$list = append($list, $t)",
	"$t := lib.Counted($E)",
	"$t := $sum + bump(&$sum)",
	"$t := bump($p) + $a[7]",
	"$u := func() int { $sum++; return $sum }\n$t := heavy($u())",
	"$t := heavy($out.Len())\n$out.WriteByte('x')",
	"$t := $H\nif $t%2 == 0 {\n$t += $rng.Intn(9)\n}\n$t = heavy($t + $rng.Intn(9))",
	"$u, _ := os.ReadFile($files[$i&3])\nos.WriteFile($files[($i+2)&3], make([]byte, heavy(len($u))&63), 0o644)",

	// Scratch that is not quite reset, or that gets out.
	"if $i%4 == 0 {\n$buf = $buf[:0]\n}\n$buf = append($buf, $E)\n$t := total($buf)",
	"$buf = append($buf[:0], $E, $i)\n$t := total($buf)\n$kept = append($kept, $buf)",
	"$buf = append($buf[:0], $i, 2, 3)[:1+$i%2]\n$t := total($buf[:3])",
	"fill($tmp, 1+$i%4, $E)\n$t := total($tmp)",
	"for $j := 1; $j < len($tmp); $j++ {\n$tmp[$j] = $j + $i\n}\n$tmp[0]++\n$t := total($tmp)",
	"for $j := range $tmp {\n$tmp[$j] = $tmp[3-$j] + $i\n}\n$t := total($tmp)",
	"copy($tmp, $b[$i:$i+1+$i%4])\n$t := total($tmp)",
	"$one[0] = $E\n$t := total($one)\n$refs = append($refs, &$one[0])",
	"if $C {\n$last = $E\n}\n$t := heavy($last)",
	"$cell.x = $E\n$t := $cell.weight()\n$cell.y = $t",
	"$last = $E\n$t := heavy($last)\n$funcs = append($funcs, func() int { return $last })",
	"$t := heavy($line.Len())\n$line.Reset()\nfmt.Fprint(&$line, $t)",
	"delete($seen, 0)\n$seen[$i&3] += $H\n$t := heavy($seen[1])",

	// What a header or a guard has read.
	"if $V%5 == 0 {\n$S\n}",
	"if $i == 5 {\n$S\n}\n$t := $H",
	"if $V%5 == 0 {\n*$lim = 2\n}",
	"$a[$i] = $V\nif $i == 6 {\n$a = $a[1:]\n}",
	"$a, $b = $b, $a\n$a[$i] = heavy($b[$i])",
	"if $flag {\n$sum = heavy($sum)\n}\n$flag = $V%3 == 0",
	"$t := $op.apply($i)\nif $t%4 == 0 {\n$op = &tally{}\n}",
	"$refs = append($refs, &$i)\n$t := $H",

	// Fences.
	"$mu.Lock()\n$sum = $sum*3%1009 + $i\n$mu.Unlock()\n$t := $H",
	"$t := heavy(int(atomic.AddInt32(&$count, 1)))",
	"defer fmt.Println(\"deferred\", $V)",
	"$t := func() (v int) {\ndefer func() { v += len(fmt.Sprint(recover())) }()\nreturn 100 / (heavy($i) % 3)\n}()",
}

// control holds the statements that hold others, or leave.
var control = []string{
	"if $C {\n$B\n}",
	"if $C {\n$B\n} else {\n$B\n}",
	"if $L {\n$X\n}",
	"if $L {\n$X\n}",
	"if $L {\n$O\n$X\n}",
	"if $u := $V; $u%11 == 3 {\n$last = $u\n$X\n} else if $u%2 == 0 {\n$B\n}",
	"switch $V % 3 {\ncase 0:\n$B\ncase 1:\n$O\n}",
	"for $j := 0; $j < 2; $j++ {\n$O\n}",
	"{\n$B\n}",
}

// failures end more than the function.
var failures = []string{
	"panic($i)", "panic(fmt.Sprint(\"at \", $V))", "panic(failure{$i})", "panic(nil)", "runtime.Goexit()",
	"os.Exit(3 + $i&3)", "log.Fatal(\"fatal \", $i)",
}
