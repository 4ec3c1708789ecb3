-- Nothing calls this function.
DROP FUNCTION unmet();
