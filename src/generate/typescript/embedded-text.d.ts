// The bundler gives a source file's text for such an import.
declare module "*.ts?text" {
  const text: string;
  export default text;
}
