// Command tollscape opens Tollscape's window, on a study if one is named.
package main

import (
	"fmt"
	"os"
	"runtime"
	"strings"

	"tollscape/assets"
	"tollscape/cmd/internal/heap"
	"tollscape/ui"
)

const usage = `Usage: tollscape [STUDY | --version]

Opens the window on STUDY (.gpkg), or else on the last study or the demo city.
tollscape-cli does the same jobs without a window.`

func main() {
	path := ""
	switch args := os.Args[1:]; {
	case len(args) == 1 && (args[0] == "-h" || args[0] == "--help"):
		fmt.Println(usage)
		return
	case len(args) == 1 && args[0] == "--version":
		fmt.Println("tollscape version", assets.Build())
		return
	case len(args) > 1 || len(args) == 1 && strings.HasPrefix(args[0], "-"):
		fmt.Fprintln(os.Stderr, usage)
		os.Exit(2)
	case len(args) == 1:
		path = args[0]
	}
	if runtime.GOOS == "linux" && os.Getenv("DISPLAY") == "" {
		fmt.Fprintln(os.Stderr, "Error: there is no display to open a window on. tollscape-cli works without one.")
		os.Exit(1)
	}
	heap.UseHugePages()
	if err := ui.Run(path); err != nil {
		fmt.Fprintln(os.Stderr, "Error:", err)
		os.Exit(1)
	}
}
