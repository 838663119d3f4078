package tiles

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/paulmach/orb/maptile"

	"tollscape/geo/disk"
	"tollscape/geo/internal/web"
)

// OpenStreetMap's own server, and the credit that it asks for.
const (
	OSMServer = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
	osmCredit = "© OpenStreetMap contributors"
)

const (
	patience = 12 * time.Second
	// A tile is kept for a week, or as long as its server says, before that is asked again.
	leastAge  = 7 * 24 * time.Hour
	mostBytes = 4 << 20
	cacheRoom = 500 << 20
)

// Cache returns the folder for tiles, among the user's caches.
func Cache() string {
	folder, err := os.UserCacheDir()
	if err != nil {
		folder = os.TempDir()
	}
	return filepath.Join(folder, "Tollscape", "tiles")
}

// A server keeps to OpenStreetMap's rules: it says who asks, keeps what it gets, and asks again only whether that has changed.
type server struct {
	template string
	// folder is this server's part of the cache. A file's time is when it goes stale.
	folder string
}

func newServer(template, cache string) (*server, error) {
	template = strings.ReplaceAll(template, "{s}", "a")
	if err := web.Check(template); err != nil {
		return nil, err
	}
	if !strings.Contains(template, "{z}") || !strings.Contains(template, "{x}") || !strings.Contains(template, "{y}") {
		return nil, errors.New("the server's address must have {z}, {x} and {y} in it")
	}
	sum := sha256.Sum256([]byte(template))
	trim(cache, cacheRoom)
	return &server{template, filepath.Join(cache, hex.EncodeToString(sum[:8]))}, nil
}

var tileName = regexp.MustCompile(`^\d+-\d+-\d+\.tile$`)

// trim removes the stalest tiles of a cache that has outgrown its room.
func trim(cache string, room int64) {
	type kept struct {
		path string
		fs.FileInfo
	}
	var files []kept
	paths, _ := filepath.Glob(filepath.Join(cache, "*", "*.tile")) // the pattern is sound
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil && tileName.MatchString(info.Name()) {
			files = append(files, kept{path, info})
		}
	}
	slices.SortFunc(files, func(a, b kept) int { return b.ModTime().Compare(a.ModTime()) })
	for _, f := range files {
		if room -= f.Size(); room < 0 {
			_ = os.Remove(f.path) // the next start tries again
		}
	}
}

var maxAge = regexp.MustCompile(`max-age=(\d{1,9})`)

// tile falls back on a stale copy when the server cannot be had. A file is a line with the tile's ETag, and then the tile.
func (s *server) tile(ctx context.Context, t maptile.Tile) ([]byte, error) {
	path := filepath.Join(s.folder, fmt.Sprintf("%d-%d-%d.tile", t.Z, t.X, t.Y))
	content, _ := os.ReadFile(path) // what is not there is fetched
	tag, kept, _ := strings.Cut(string(content), "\n")
	if info, err := os.Stat(path); err == nil && time.Now().Before(info.ModTime()) {
		return []byte(kept), nil
	}
	data, header, err := s.fetch(ctx, t, tag, []byte(kept))
	if err != nil && kept != "" {
		return []byte(kept), nil
	} else if err != nil {
		return nil, err
	}
	age := leastAge
	if m := maxAge.FindStringSubmatch(header.Get("Cache-Control")); m != nil {
		seconds, _ := strconv.Atoi(m[1])
		age = max(age, time.Duration(seconds)*time.Second)
	}
	// A cache that cannot be written costs only time.
	if os.MkdirAll(s.folder, 0o777) == nil && disk.Write(path, func(w io.Writer) error {
		_, err := w.Write(append([]byte(header.Get("ETag")+"\n"), data...))
		return err
	}) == nil {
		_ = os.Chtimes(path, time.Time{}, time.Now().Add(age))
	}
	return data, nil
}

func (s *server) fetch(ctx context.Context, t maptile.Tile, tag string, kept []byte) (data []byte, _ http.Header, err error) {
	ctx, stop := context.WithTimeout(ctx, patience)
	defer stop()
	header := http.Header{}
	if tag != "" {
		header.Set("If-None-Match", tag)
	}
	address := strings.NewReplacer("{z}", fmt.Sprint(t.Z), "{x}", fmt.Sprint(t.X), "{y}", fmt.Sprint(t.Y)).Replace(s.template)
	response, err := web.Do(ctx, http.MethodGet, address, header, nil)
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = response.Body.Close() }()
	switch response.StatusCode {
	case http.StatusNotModified:
		response.Header.Set("ETag", tag)
		return kept, response.Header, nil
	case http.StatusNotFound, http.StatusNoContent:
		return nil, response.Header, nil
	case http.StatusOK:
		if data, err = io.ReadAll(io.LimitReader(response.Body, mostBytes)); err == nil {
			_, err = decode(data)
		}
		return data, response.Header, err
	}
	return nil, nil, web.Refusal(response)
}
