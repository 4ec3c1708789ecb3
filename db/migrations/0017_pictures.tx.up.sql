-- Pictures are now stored without their metadata. Those stored before have it removed when they are read.
ALTER TABLE files ADD COLUMN stripped boolean NOT NULL DEFAULT false;
