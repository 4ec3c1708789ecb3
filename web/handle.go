package web

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/url"
	"runtime/debug"
	"strings"
	"time"

	"github.com/gin-gonic/gin"

	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/throttle"
	"github.com/laurel-portal/laurel/web/route"
)

const (
	contentPolicy = "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
	// statusGone is logged for a client that hung up.
	statusGone = 499
)

// handle is everything that happens around a route's handler.
func (s *server) handle(table route.Table, r route.Route) gin.HandlerFunc {
	return func(g *gin.Context) {
		start := time.Now()
		echoed, correlation := correlate(g.GetHeader("X-Correlation-ID"))
		c := &route.Call{Context: g, Ctx: throttle.WithClient(event.WithCorrelation(g.Request.Context(), correlation), g.ClientIP())}
		c.Ctx = message.WithLanguage(c.Ctx, s.app.Language)
		s.setHeaders(c, r, echoed)
		defer c.RemoveUploads()
		err := s.run(c, table, r)
		switch {
		case err == nil:
		case errors.Is(err, context.Canceled) && c.Ctx.Err() != nil:
			g.Status(statusGone)
		case g.Writer.Written(): // half an answer must not pass for a whole one
			s.log(c, r, start, err)
			panic(http.ErrAbortHandler)
		default:
			refuse(c, table, err)
		}
		s.log(c, r, start, err)
	}
}

func (s *server) setHeaders(c *route.Call, r route.Route, correlation string) {
	h := c.Writer.Header()
	h.Set("X-Correlation-ID", correlation)
	h.Set("Cache-Control", "no-store")
	h.Set("Content-Security-Policy", contentPolicy)
	h.Set("X-Content-Type-Options", "nosniff")
	h.Set("Referrer-Policy", "same-origin") // links carry tokens
	if s.app.Site.Secure() {
		h.Set("Strict-Transport-Security", "max-age=31536000")
	}
	if r.CORS {
		h.Set("Access-Control-Allow-Origin", "*")
	}
}

func (s *server) run(c *route.Call, table route.Table, r route.Route) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	if err := s.admit(c, table, r); err != nil {
		return err
	}
	return r.Handle(c)
}

// admit applies the route's rule and limits, before any of the body is read.
func (s *server) admit(c *route.Call, table route.Table, r route.Route) (err error) {
	request := c.Request
	if s.options.Demo != nil && !strings.EqualFold(request.Host, s.app.Site.Host()) {
		return fault.Forbidden("The demo answers only at %s.", s.app.Site)
	}
	if table.Cookies && s.origins.Check(request) != nil {
		return fault.Forbidden("This form was sent from another site, so it was not accepted.")
	}
	if !r.Access.IsPublic() {
		c.Actor, err = table.Identify(c)
		if err != nil {
			return err
		}
		if err := r.Access.Check(c.Actor); err != nil {
			return err
		}
	}
	for i, param := range c.Params {
		value, err := url.PathUnescape(param.Value)
		if err != nil || !fault.IsText(value) {
			return fault.NotFound("There is nothing at this address.")
		}
		c.Params[i].Value = value
	}
	if request.URL.RawQuery != "" {
		// A parameter that cannot be read must not be dropped: it may be the filter of a list.
		query, err := url.ParseQuery(strings.ReplaceAll(request.URL.RawQuery, ";", "%3B"))
		if err != nil {
			return fault.Invalid("The address has a badly encoded query. Write a percent sign as %%25.")
		}
		if err := route.CheckText(query); err != nil {
			return err
		}
		request.URL.RawQuery = query.Encode()
	}
	return limitBody(c, r.MaxBody)
}

func limitBody(c *route.Call, limit int64) error {
	length := c.Request.ContentLength
	if length > limit {
		return route.BodyTooLarge(limit)
	}
	if length != 0 {
		c.Request.Body = http.MaxBytesReader(c.Writer, pace(c.Writer, c.Request.Body), limit)
	}
	return nil
}

func refuse(c *route.Call, table route.Table, err error) {
	refusal := route.Explain(err)
	c.SetRetryAfter(refusal)
	if refusal.Status == http.StatusUnauthorized && !table.Cookies {
		c.Header("WWW-Authenticate", "Bearer")
	}
	c.Header("Content-Disposition", "")
	c.Header("Content-Type", "")
	table.Refuse(c, refusal)
}

// log names the route's pattern, never the path or query, which may hold tokens.
func (s *server) log(c *route.Call, r route.Route, start time.Time, err error) {
	status, level := c.Writer.Status(), slog.LevelInfo
	if s.options.Observe != nil {
		s.options.Observe(r.Method, r.Path, status, time.Since(start))
	}
	failed := err != nil && fault.As(err) == nil && status != statusGone
	if failed {
		level = slog.LevelError
	} else if r.Quiet {
		level = slog.LevelDebug
	}
	if !s.app.Log.Enabled(c.Ctx, level) {
		return
	}
	attrs := []slog.Attr{
		slog.String("method", c.Request.Method), slog.String("route", r.Path), slog.Int("status", status),
		slog.Float64("ms", float64(time.Since(start).Microseconds())/1000), slog.String("correlation_id", event.Correlation(c.Ctx)),
	}
	if failed {
		attrs = append(attrs, slog.String("error", err.Error()))
	}
	s.app.Log.LogAttrs(c.Ctx, level, "request", attrs...)
}
