package google

type classJSON struct {
	ID       string `json:"id"`
	Holders  string `json:"multipleDevicesAndHoldersAllowedStatus"`
	Callback struct {
		URL string `json:"url"`
	} `json:"callbackOptions,omitzero"`
}

type objectJSON struct {
	ID        string        `json:"id"`
	ClassID   string        `json:"classId"`
	State     State         `json:"state,omitempty"`
	CardTitle localisedJSON `json:"cardTitle,omitzero"`
	Header    localisedJSON `json:"header,omitzero"`
	Subheader localisedJSON `json:"subheader,omitzero"`
	Colour    string        `json:"hexBackgroundColor,omitempty"`
	Barcode   barcodeJSON   `json:"barcode,omitzero"`
	Texts     []textJSON    `json:"textModulesData,omitempty"`
	Logo      struct {
		Source struct {
			URI string `json:"uri"`
		} `json:"sourceUri"`
	} `json:"logo,omitzero"`
	Valid struct {
		End struct {
			Date string `json:"date"`
		} `json:"end"`
	} `json:"validTimeInterval,omitzero"`
}

type barcodeJSON struct {
	Type  string `json:"type"`
	Value string `json:"value"`
}

type textJSON struct {
	ID     string `json:"id"`
	Header string `json:"header"`
	Body   string `json:"body"`
}

type localisedJSON struct {
	Default struct {
		Language string `json:"language"`
		Value    string `json:"value"`
	} `json:"defaultValue"`
}

func localised(language, text string) (l localisedJSON) {
	if text != "" {
		l.Default.Language, l.Default.Value = language, text
	}
	return l
}

type saveJSON struct {
	Issuer   string   `json:"iss"`
	Audience string   `json:"aud"`
	Type     string   `json:"typ"`
	IssuedAt int64    `json:"iat"`
	Origins  []string `json:"origins"`
	Payload  struct {
		Objects []objectJSON `json:"genericObjects"`
	} `json:"payload"`
}
