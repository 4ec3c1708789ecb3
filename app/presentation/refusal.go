package presentation

import (
	"encoding/json"
	"fmt"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/message"
)

// Reasons for refusing an answer, beside those of packages refusal and verification.
const (
	CodeReplayed fault.Code = "replayed"
	CodeEnded    fault.Code = "request_ended"
	CodeDeclined fault.Code = "declined"
	// CodeWrongHolder is for a good credential that is not that of the person who was asked.
	CodeWrongHolder fault.Code = "wrong_holder"
)

// RefusalMessage says why the latest answer was refused. It is zero if none was.
func (c Check) RefusalMessage() message.Message {
	if c.RefusalKey == "" {
		return message.Message{}
	}
	if c.RefusalArgs == nil { // a row from an earlier release, which holds the finished sentence
		return message.Verbatim(string(c.RefusalKey))
	}
	return message.New(c.RefusalKey, c.RefusalArgs...)
}

// setRefusal keeps a fault's code, key and arguments. One code covers many sentences, so the code alone would not do.
func (c *Check) setRefusal(refused *fault.Error) {
	c.RefusalCode = refused.Code
	c.RefusalKey = refused.Message.Key
	c.RefusalArgs = make(refusalArgs, len(refused.Message.Args))
	for i, arg := range refused.Message.Args {
		if _, isInt := arg.(int); !isInt {
			arg = fmt.Sprint(arg)
		}
		c.RefusalArgs[i] = arg
	}
}

func (c *Check) clearRefusal() {
	c.RefusalCode, c.RefusalKey, c.RefusalArgs = "", "", nil
}

// refusalArgs are the arguments of a stored refusal. Each is an int or a string.
type refusalArgs []any

// UnmarshalJSON reads numbers as ints, which %d needs.
func (args *refusalArgs) UnmarshalJSON(raw []byte) error {
	var values []any
	if err := json.Unmarshal(raw, &values); err != nil {
		return err
	}
	for i, value := range values {
		if number, isNumber := value.(float64); isNumber {
			values[i] = int(number)
		}
	}
	*args = values
	return nil
}
