# Makes a table of the output of go test -bench, and fails if a benchmark did.
BEGIN { print "\n| Benchmark | Tollscape | Peer | Ratio | Target | Memory |\n|---|---|---|---|---|---|" }
/^(--- )?FAIL/ { failed = 1 }
/^Benchmark/ && NF > 3 {
	split("", m)
	for (i = 3; i < NF; i += 2) m[$(i + 1)] = $i
	name = $1
	sub(/^Benchmark/, "", name)
	sub(/-[0-9]+$/, "", name)
	target = "target" in m ? m["target"] + 0 : ""
	if ("frames/s" in m) {
		printf "| %s | %.0f frames/s | | | %s%s | |\n", name, m["frames/s"], target, (m["frames/s"] + 0 < target + 0 ? ", missed" : "")
	} else if ("×peer" in m) {
		printf "| %s | %.3g s | %.3g s | %.3g | %s%s | %s |\n", name, m["s"], m["peer-s"], m["×peer"], target,
			(target != "" && m["×peer"] + 0 > target ? ", missed" : ""), ("MB" in m ? sprintf("%.0f MB", m["MB"]) : "")
	}
}
END { exit failed }
