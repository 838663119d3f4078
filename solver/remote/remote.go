// Package remote sends a search's evaluations to worker processes, through Asynq on Redis.
//
// Asynq queues the jobs. Beside its keys, Redis holds each study under its digest, each report under
// the hash of its job, and a pulse for each task that is being worked on. All of these expire, and
// whatever is missing is sent or done again, so a search needs nothing of Redis to last.
package remote

import (
	"cmp"
	"context"
	"crypto/sha256"
	"crypto/x509"
	"encoding/hex"
	"errors"
	"fmt"
	"net/url"
	"os"
	"runtime"
	"strings"
	"sync"
	"time"

	"github.com/redis/go-redis/v9"
	"github.com/redis/go-redis/v9/logging"

	"tollscape/assets"
	"tollscape/geo/disk"
	"tollscape/solver"
)

// PasswordVariable names the environment variable that a password is taken from, if no other is given.
const PasswordVariable = "TOLLSCAPE_REDIS_PASSWORD"

// A Server says how to reach Redis.
type Server struct {
	// URL is redis://[USER:PASSWORD@]HOST[:PORT][/DB], or rediss:// for TLS.
	URL      string
	Password string
	// Authority names a PEM file of certificates to trust in place of the system's.
	Authority string
}

func (s Server) parse() (*url.URL, error) {
	text := strings.TrimSpace(s.URL)
	if !strings.Contains(text, "://") {
		text = "redis://" + text
	}
	// The parsers' own errors quote the address, and so its password. One with a slash in it would pass for a host and a path.
	address, err := url.Parse(text)
	if err != nil || address.Scheme != "redis" && address.Scheme != "rediss" || address.Hostname() == "" || address.RawQuery+address.Fragment != "" ||
		strings.Trim(address.Path, "/0123456789") != "" {
		return nil, errors.New("the address of Redis must be like redis://HOST:6379, or rediss://HOST:6379 for TLS")
	}
	return address, nil
}

// String returns the address without its password; it is empty for one that is at fault.
func (s Server) String() string {
	address, err := s.parse()
	if err != nil {
		return ""
	}
	if name := address.User.Username(); name != "" {
		address.User = url.User(name)
	} else {
		address.User = nil
	}
	return address.String()
}

var quieten = sync.OnceFunc(logging.Disable)

func (s Server) connect(ctx context.Context) (*redis.Client, error) {
	address, err := s.parse()
	if err != nil {
		return nil, err
	}
	options, err := redis.ParseURL(address.String())
	if err != nil {
		return nil, fmt.Errorf("%s names no database: end it with one number, or with none", s)
	}
	options.Password, options.ContextTimeoutEnabled = cmp.Or(s.Password, options.Password, os.Getenv(PasswordVariable)), true
	options.ReadTimeout, options.WriteTimeout = time.Minute, 5*time.Minute // a study is one value
	if s.Authority != "" {
		if options.TLSConfig == nil {
			return nil, errors.New("a certificate is for TLS: begin the address with rediss://")
		}
		certificates, err := os.ReadFile(s.Authority)
		if err != nil {
			return nil, disk.Failure(s.Authority, "open", err)
		}
		if options.TLSConfig.RootCAs = x509.NewCertPool(); !options.TLSConfig.RootCAs.AppendCertsFromPEM(certificates) {
			return nil, disk.Errorf(s.Authority, "", "it has no certificate in the PEM format")
		}
	}
	quieten()
	client := redis.NewClient(options)
	ctx, stop := context.WithTimeout(ctx, 10*time.Second)
	defer stop()
	if err := client.Ping(ctx).Err(); err != nil {
		_ = client.Close() // err is the one to tell
		if refusesPassword(err) {
			return nil, fmt.Errorf("the Redis at %s wants a password, and none or a wrong one was given", s)
		}
		return nil, fmt.Errorf("the Redis at %s cannot be reached: %w", s, err)
	}
	return client, nil
}

func refusesPassword(err error) bool {
	return redis.HasErrorPrefix(err, "NOAUTH") || redis.HasErrorPrefix(err, "WRONGPASS")
}

// queue is this build's own, since another might give other figures.
var queue = "tollscape " + assets.Build() + " " + runtime.GOARCH

const (
	taskType = "evaluate"
	// shelfLife is how long Redis keeps a study or a report.
	shelfLife = 24 * time.Hour
	// A worker whose pulse has stopped for so long is taken for dead. Asynq would notice after a minute or two.
	pulseLife = 6 * time.Second
)

// An order is a task's payload.
type order struct {
	Study string     `json:"study"`
	Job   solver.Job `json:"job"`
}

// An answer is a report, or else why the worker could not make one.
type answer struct {
	solver.Report
	Error string `json:"error,omitempty"`
}

func studyKey(digest string) string { return "tollscape:study:" + digest }

func pulseKey(task string) string { return "tollscape:pulse:" + task }

func answerKey(payload []byte) string {
	hash := sha256.Sum256(append([]byte(queue), payload...))
	return "tollscape:answer:" + hex.EncodeToString(hash[:16])
}

// pause reports whether ctx lasts through some time.
func pause(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}
