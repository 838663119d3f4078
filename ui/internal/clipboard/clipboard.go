// Package clipboard copies an image, which Fyne cannot, through the platform's own program for that.
package clipboard

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"image"
	"image/png"
	"os"
	"os/exec"
	"runtime"
	"time"
)

// command returns one that reads a PNG from its input or from the file that PICTURE names.
func command() []string {
	switch {
	case runtime.GOOS == "darwin":
		return []string{"osascript", "-e", `set the clipboard to (read (POSIX file (system attribute "PICTURE")) as «class PNGf»)`}
	case runtime.GOOS == "windows":
		return []string{"powershell", "-NoProfile", "-STA", "-Command",
			"Add-Type -AssemblyName System.Windows.Forms, System.Drawing; [Windows.Forms.Clipboard]::SetImage([Drawing.Image]::FromFile($env:PICTURE))"}
	case os.Getenv("WAYLAND_DISPLAY") != "":
		return []string{"wl-copy", "--type", "image/png"}
	}
	return []string{"xclip", "-selection", "clipboard", "-target", "image/png"}
}

// Copy says which program to install if there is none.
func Copy(ctx context.Context, img image.Image) (err error) {
	words := command()
	if _, err := exec.LookPath(words[0]); err != nil {
		return fmt.Errorf("copying an image takes the program %s, which is not installed", words[0])
	}
	var encoded bytes.Buffer
	if err := png.Encode(&encoded, img); err != nil {
		return err
	}
	file, err := os.CreateTemp("", "tollscape-*.png")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.Remove(file.Name())) }()
	if _, err := file.Write(encoded.Bytes()); errors.Join(err, file.Close()) != nil {
		return errors.Join(errors.New("the image cannot be handed over"), err)
	}
	ctx, stop := context.WithTimeout(ctx, 20*time.Second)
	defer stop()
	copier := exec.CommandContext(ctx, words[0], words[1:]...)
	copier.Stdin, copier.Env = &encoded, append(os.Environ(), "PICTURE="+file.Name())
	if err := copier.Run(); err != nil {
		return fmt.Errorf("%s could not copy the image: %w", words[0], err)
	}
	return nil
}
