package webhook

import "net/http"

// AnswerLocally has receiver answer the deliveries to host in place of the network, which lets the demo
// show a working webhook while it calls nobody. It must be called before any job runs.
func (s *Service) AnswerLocally(host string, receiver http.RoundTripper) {
	s.client.Transport = localHost{host: host, receiver: receiver, others: s.client.Transport}
}

type localHost struct {
	host             string
	receiver, others http.RoundTripper
}

func (l localHost) RoundTrip(request *http.Request) (*http.Response, error) {
	if request.URL.Host == l.host {
		return l.receiver.RoundTrip(request)
	}
	return l.others.RoundTrip(request)
}
