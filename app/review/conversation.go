package review

import (
	"context"
	"fmt"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/db"
)

// Message is an issuer's question about a request, or its maker's answer.
type Message struct {
	bun.BaseModel `bun:"table:request_messages,alias:m"`

	ID       id.Of[Message] `bun:"id,pk"`
	Request  id.Request     `bun:"request_id"`
	AuthorID id.Person      `bun:"author_id,nullzero"`
	Text     string         `bun:"text"`
	SentAt   time.Time      `bun:"sent_at"`

	Author account.Person `bun:"rel:belongs-to,join:author_id=id"`
}

// Messages lists what was said about a request, the oldest first, to whoever may see it.
func (s *Service) Messages(ctx context.Context, by account.Actor, request id.Request) ([]Message, error) {
	if _, err := s.Request(ctx, by, request); err != nil {
		return nil, err
	}
	messages := []Message{}
	err := s.DB.NewSelect().Model(&messages).Relation("Author").Where("m.request_id = ?", request).Order("m.sent_at", "m.id").Scan(ctx)
	if err != nil {
		return nil, fmt.Errorf("list the request's messages: %w", err)
	}
	return messages, nil
}

func (s *Service) say(ctx context.Context, tx bun.Tx, by account.Actor, r Request, text string) error {
	if text == "" {
		return nil
	}
	m := Message{ID: id.New[id.Of[Message]](), Request: r.ID, AuthorID: by.Person, Text: text, SentAt: s.Now()}
	if _, err := tx.NewInsert().Model(&m).Returning("NULL").Exec(ctx); err != nil {
		return fmt.Errorf("store the message: %w", err)
	}
	return nil
}

func (r Request) updated(how, note string) event.Event {
	e := r.event(Updated)
	e.Code, e.Note = how, note
	return e
}

// AskForMore puts a question to the requester, without deciding. The request stays pending, and waits for them.
func (s *Service) AskForMore(ctx context.Context, by account.Actor, request id.Request, question string) (Request, error) {
	if err := by.Require(account.Issuer); err != nil {
		return Request{}, err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (Request, error) {
		r, err := lockRequest(ctx, tx, by, request)
		if err != nil {
			return r, err
		}
		var c fault.Check
		question = c.Text("comment", "comment", question, maxText)
		if question == "" {
			c.Add("comment", "Say what you need from them.")
		}
		if err := c.Err(); err != nil {
			return r, err
		}
		r.Waiting = true
		if err := save(ctx, tx, &r, "waiting_on_requester"); err != nil {
			return r, err
		}
		if err := s.say(ctx, tx, by, r, question); err != nil {
			return r, err
		}
		if err := s.Events.Record(ctx, tx, by.Source(), r.updated(CodeAskedMore, question)); err != nil {
			return r, err
		}
		l := s.Language
		return r, s.tellRequester(ctx, tx, r, mail.Message{
			Subject:    l.Say("Your request for %s needs something more", r.Type.Label),
			Paragraphs: []string{l.Say("The issuer wrote: %s", question), l.Say("Your request stays open until you answer.")},
			Button:     mail.Button{Label: l.Say("Answer"), URL: s.Site.URL(address.MyRequest.For(r.ID))},
		})
	})
}

// tellRequester mails the maker of a request, if they have an address.
func (s *Service) tellRequester(ctx context.Context, tx bun.Tx, r Request, m mail.Message) error {
	if r.Person.Email == "" {
		return nil
	}
	m.Ref, m.Heading = string(r.ID), m.Subject
	return s.accounts.Write(ctx, tx, r.Org, r.Person.Letter(topicReview, m))
}

// Edit changes the actor's own pending request: edit is given what it says now, with all its evidence kept.
// The reply, which may be empty, joins its messages. A request that waited for them goes back to the issuers.
func (s *Service) Edit(ctx context.Context, by account.Actor, request id.Request, reply string, edit func(*Asking)) (Request, error) {
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (Request, error) {
		r, err := lockOwn(ctx, tx, by, request)
		if err != nil {
			return r, err
		}
		var attached []id.File
		if err := tx.NewRaw("SELECT file_id FROM request_evidence WHERE request_id = ?", r.ID).Scan(ctx, &attached); err != nil {
			return r, fmt.Errorf("list evidence: %w", err)
		}
		in := Asking{Note: r.Note, Facts: r.Facts, Claims: r.Type.Claims.Asked().Known(r.Claims), Keep: attached, HolderName: r.HolderName}
		edit(&in)
		var c fault.Check
		reply = c.Text("reply", "answer", reply, maxText)
		if err := c.Err(); err != nil {
			return r, err
		}
		files, err := s.fill(ctx, tx, by.Org, &r, in)
		if err != nil {
			return r, err
		}
		answered := r.Waiting
		r.Waiting = false
		r.Revision++
		err = save(ctx, tx, &r, "note", "holder_name", "obtained_on", "last_day", "awarded_by", "number", "claims", "changes", "revision", "waiting_on_requester")
		if err != nil {
			return r, err
		}
		if err := s.attach(ctx, tx, &r, files); err != nil {
			return r, err
		}
		if _, err := tx.ExecContext(ctx, "DELETE FROM files WHERE id IN (?)", bun.List(attached)); err != nil { // those that are kept have just been copied
			return r, fmt.Errorf("replace evidence: %w", err)
		}
		if err := s.say(ctx, tx, by, r, reply); err != nil {
			return r, err
		}
		if answered {
			subject := message.New("%s has answered about %s", r.Person.DisplayName(), r.Type.Label)
			if err := s.tellReviewers(ctx, tx, r, subject, reply); err != nil {
				return r, err
			}
		}
		return r, s.Events.Record(ctx, tx, by.Source(), r.updated(CodeEdited, reply))
	})
}

// Withdraw takes back the actor's own pending request. It is then Denied, and marked as Withdrawn.
func (s *Service) Withdraw(ctx context.Context, by account.Actor, request id.Request) (Request, error) {
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (Request, error) {
		r, err := lockOwn(ctx, tx, by, request)
		if err != nil {
			return r, err
		}
		r.Withdrawn = true
		if err := s.resolve(ctx, tx, by, r, Denied); err != nil {
			return r, err
		}
		return LoadRequest(ctx, tx, r.Org, r.ID)
	})
}

// lockOwn returns a pending request of the actor's.
func lockOwn(ctx context.Context, tx bun.Tx, by account.Actor, request id.Request) (Request, error) {
	if _, err := account.LockPerson(ctx, tx, by.Org.ID, by.Person); err != nil {
		return Request{}, err
	}
	r, err := loadOwn(ctx, tx, by, request)
	if err != nil {
		return r, err
	}
	return r, r.RequirePending()
}
