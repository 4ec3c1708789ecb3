package demo

import "github.com/pquerna/otp/totp"

// secondFactor gives an authenticator app to an issuer whom the sign-in page does not offer, since nobody has its key.
func (s *story) secondFactor() {
	s.at(90, func() {
		theo := s.cast["theo"]
		setup := must(s.Factors.BeginAuthenticator(theo, ""))
		must(s.Factors.AddAuthenticator(s.ctx, theo, setup.Ticket, must(totp.GenerateCode(setup.Key, s.Now()))))
	})
}
