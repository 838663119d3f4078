package main

import (
	"context"
	"fmt"
	"sync"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"tollscape/solver"
	"tollscape/solver/remote"
)

func redisFlags(flags *pflag.FlagSet, server *remote.Server, use string) {
	flags.StringVar(&server.URL, "redis", "", use+": redis://HOST:PORT, or rediss:// for TLS; any password is best put in $"+remote.PasswordVariable)
	flags.StringVar(&server.Authority, "redis-ca", "", "a PEM file of the certificates to trust for TLS (default: the system's)")
}

type workerResult struct {
	Evaluations int `json:"evaluations"`
}

func (c *console) workerCommand() *cobra.Command {
	var server remote.Server
	var jobs int
	command := &cobra.Command{Use: "worker --redis URL", Short: "Do evaluations for searches on other machines, until stopped", Args: cobra.NoArgs}
	command.RunE = c.job(func(ctx context.Context, _ []string) error {
		if server.URL == "" {
			return misuse("name the Redis to take work from with --redis")
		} else if jobs < 1 || jobs > 64 {
			return misuse("--jobs is %d, but must be from 1 to 64", jobs)
		}
		var mutex sync.Mutex
		done, err := remote.Work(ctx, server, jobs, func(news string) {
			mutex.Lock()
			defer mutex.Unlock()
			c.tell("%s", news)
		})
		if err != nil {
			return err
		}
		return report(c, workerResult{done}, [][]string{{"Evaluations", fmt.Sprint(done)}})
	})
	redisFlags(command.Flags(), &server, "where to take work from")
	command.Flags().IntVar(&jobs, "jobs", 1, "how many evaluations to do at once; each uses all the threads")
	return command
}

// hire returns the workers that a search is to use, or nil for none, and what lets go of them.
func (c *console) hire(ctx context.Context, server remote.Server) (solver.Crew, func() error, error) {
	if server.URL == "" {
		return nil, func() error { return nil }, nil
	}
	crew, err := remote.Dial(ctx, server, func(trouble string) {
		if trouble != "" {
			c.tell("%s…", trouble)
		}
	})
	if err != nil {
		return nil, nil, err
	}
	return crew, crew.Close, nil
}
