package address_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/platform/address"
)

func TestAPatternGivesItsRouteAndItsLinks(t *testing.T) {
	t.Parallel()
	require.Equal(t, "/manage/offers/:offer_id/email", address.OfferEmail.Route())
	require.Equal(t, "/manage/offers/7/email", address.OfferEmail.For("7"))
	require.Equal(t, "/tasks/:workflow_id/steps/:step_id/claim", address.StepClaim.Route())
	require.Equal(t, "/tasks/1/steps/2/claim", address.StepClaim.For("1", "2"))
}

func TestAValueIsNeverTakenForAParameter(t *testing.T) {
	t.Parallel()
	require.Equal(t, "/tasks/:step_id/steps/2/claim", address.StepClaim.For(":step_id", "2"))
}
