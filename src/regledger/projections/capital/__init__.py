"""What is worked out from the asset register, and the smaller instruments of ARegV."""
