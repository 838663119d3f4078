// Package web is how Tollscape goes online, which it does only when its user asks.
package web

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
)

// Check refuses an address that is not one of the web.
func Check(address string) error {
	if u, err := url.Parse(address); err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Host == "" {
		return errors.New("the server's address must start with https:// or http://")
	}
	return nil
}

// Do sends a request that says who is asking. An error names the server but not the whole address, which may hold a key.
func Do(ctx context.Context, method, address string, header http.Header, body io.Reader) (*http.Response, error) {
	request, err := http.NewRequestWithContext(ctx, method, address, body)
	if err != nil {
		return nil, errors.New("the server's address is not valid")
	}
	if request.Header = header; header == nil {
		request.Header = http.Header{}
	}
	request.Header.Set("User-Agent", "Tollscape/1 (a desktop planner for road pricing)")
	response, err := http.DefaultClient.Do(request)
	if errors.Is(err, context.DeadlineExceeded) {
		return nil, fmt.Errorf("%s did not answer in time", request.URL.Host)
	} else if fault := new(url.Error); errors.As(err, &fault) {
		return nil, fmt.Errorf("%s cannot be reached: %w", request.URL.Host, fault.Err)
	}
	return response, err
}

// Refusal words an answer that is not the one wanted.
func Refusal(r *http.Response) error {
	advice := map[int]string{
		http.StatusForbidden: ": it does not serve this program", http.StatusTooManyRequests: ": wait a few minutes", http.StatusGatewayTimeout: ": it is busy, so try later",
	}
	return fmt.Errorf("%s answered %d %s%s", r.Request.URL.Host, r.StatusCode, http.StatusText(r.StatusCode), advice[r.StatusCode])
}
