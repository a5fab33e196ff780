package engine

import (
	"bytes"
	"context"
	"errors"

	"example.com/carom/internal/codec"
)

// A Hurrier can cut its work down, for a run that is over but has too few draws.
type Hurrier interface {
	// Hurry makes the remaining steps as short as they can be. It is not saved.
	Hurry()
}

// A Bookmark keeps what a Sync method writes, so that a step can be undone.
type Bookmark struct {
	saved  bytes.Buffer
	writer *codec.Codec
}

// Save replaces what it holds.
func (b *Bookmark) Save(sync func(*codec.Codec)) {
	if b.writer == nil {
		b.writer = codec.NewWriter(&b.saved)
	}
	b.saved.Reset()
	sync(b.writer)
}

// Restore takes the function that Save did.
func (b *Bookmark) Restore(sync func(*codec.Codec)) {
	sync(codec.NewReader(bytes.NewReader(b.saved.Bytes()), int64(b.saved.Len())))
}

// ErrLate is the error of work that was given up because the time for preparations ran out.
var ErrLate = errors.New("the time ran out")

// UntilLate returns a context whose Err is also ErrLate once e is. It is for work that polls, as a Scheduler does: Done is still ctx's.
func (e Env) UntilLate(ctx context.Context) context.Context { return untilLate{ctx, e} }

type untilLate struct {
	context.Context
	env Env
}

func (c untilLate) Err() error {
	if err := c.Context.Err(); err != nil || !c.env.Late() {
		return err
	}
	return ErrLate
}
