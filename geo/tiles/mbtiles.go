package tiles

import (
	"context"
	"database/sql"
	"errors"
	"html"
	"regexp"
	"strings"

	"github.com/paulmach/orb/maptile"

	"tollscape/geo/disk"
	"tollscape/geo/gpkg"
)

// An archive is an MBTiles file, which is opened for each tile so that nothing holds it.
type archive string

var markup = regexp.MustCompile(`<[^>]*>`)

func (a archive) row(ctx context.Context, query string, args []any, into ...any) error {
	db, err := gpkg.OpenToRead(string(a))
	if err != nil {
		return err
	}
	ctx, stop := context.WithTimeout(ctx, gpkg.Patience)
	defer stop()
	if err := errors.Join(db.QueryRowContext(ctx, query, args...).Scan(into...), db.Close()); err != nil && !errors.Is(err, sql.ErrNoRows) {
		return disk.Errorf(string(a), "", "this is not MBTiles, or it is damaged: %w", err)
	}
	return nil
}

func openArchive(path string) (*Map, error) {
	var format, credit sql.NullString
	var least, most sql.NullInt64
	err := archive(path).row(context.Background(), `SELECT (SELECT value FROM metadata WHERE name = 'format'), (SELECT value FROM metadata WHERE name = 'attribution'),
		(SELECT min(zoom_level) FROM tiles), (SELECT max(zoom_level) FROM tiles)`, nil, &format, &credit, &least, &most)
	switch {
	case err != nil:
		return nil, err
	case format.String == "pbf":
		return nil, disk.Errorf(path, "", "it holds vector tiles, and only pictures (PNG, JPEG or WebP) can be drawn")
	case !most.Valid || least.Int64 < 0 || most.Int64 > 24:
		return nil, disk.Errorf(path, "", "it has no tiles")
	}
	return &Map{Credit: strings.TrimSpace(html.UnescapeString(markup.ReplaceAllString(credit.String, ""))), source: archive(path), least: int(least.Int64), most: int(most.Int64)}, nil
}

// tile turns the row over, since MBTiles counts from the south.
func (a archive) tile(ctx context.Context, t maptile.Tile) (data []byte, err error) {
	err = a.row(ctx, `SELECT tile_data FROM tiles WHERE zoom_level = ? AND tile_column = ? AND tile_row = ?`, []any{int(t.Z), int(t.X), 1<<t.Z - 1 - int(t.Y)}, &data)
	return data, err
}
