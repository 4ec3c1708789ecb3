-- With refusal_args, refusal is a key of the message catalogue, and is worded when it is read.
-- Without, as in every earlier row, it is the finished English sentence.
ALTER TABLE presentation_checks ADD COLUMN refusal_args jsonb;
