-- Ends a transaction whose statements were all sent at once, on an expectation that has proved wrong.
CREATE FUNCTION unmet() RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION 'an expectation was not met' USING ERRCODE = 'LR001';
END
$$;
