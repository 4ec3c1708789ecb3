ALTER TABLE recipient_rows
    -- What a workbook shows for each cell, where that is not its value. Null if it is the same throughout.
    ADD COLUMN shown  text[],
    -- The row was hidden or filtered out.
    ADD COLUMN hidden boolean NOT NULL DEFAULT false;
