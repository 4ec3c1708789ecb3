package webtest

func init() { dressers = append(dressers, dressStanding) }

// dressStanding adds a grant that is suspended and one that is revoked, each of a holder of its own.
func dressStanding(st *Stage) {
	slug := st.Org.Org.Slug
	suspended := st.Grant(st.Person("suspended-"+slug), st.Kind, nil)
	st.Suspend(suspended.ID)
	revoked := st.Grant(st.Person("revoked-"+slug), st.Kind, nil)
	st.Revoke(revoked.ID)
	st.Params["suspended_grant_id"], st.Params["revoked_grant_id"] = string(suspended.ID), string(revoked.ID)
}
